/** The reasons for which wlcs may skip a test: it needs a protocol that has a successor. */
export const NOT_OFFERED =
  /^Missing extension: (wl_shell|zxdg_shell_v6|gtk_primary_selection_device_manager|zwp_text_input_manager_v2)\b/;

/** The tests that may fail in these versions of wlcs, each because it asks for more than the protocol's text does. */
export const EXCUSED = [
  {
    tests: /^ClientSurfaceEventsTest\.frame_timestamp_increases$/,
    versions: ['1.5.0'],
    reason: 'it waits for two calls of one frame callback, and wl_callback.done destroys the callback',
  },
  {
    tests: /^XdgSurfaceStableTest\.gets_configure_event$/,
    versions: ['1.5.0'],
    reason: 'it expects a configure without the initial commit, which xdg_surface requires first',
  },
  {
    tests: /^XdgShellStableSubsurfaces\/SubsurfaceTest\.place_(above|below)_simple/,
    versions: ['1.5.0', '1.7.0'],
    reason:
      'it expects neither of two subsurfaces under the pointer to get it, and wl_subsurface puts one on top',
  },
  {
    tests: /V2Test\.text_input_enters_(grabbing_popup|parent_surface_after_child_destroyed)$/,
    versions: ['1.7.0'],
    reason: 'it expects the focus before any configure, and xdg_surface maps a window only after one',
  },
];
