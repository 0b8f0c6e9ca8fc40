/** The reasons for which wlcs may skip a test: it needs a protocol that has been retired. */
export const NOT_OFFERED =
  /^Missing extension: (wl_shell|zxdg_shell_v6|gtk_primary_selection_device_manager)\b/;

/** The tests that may fail, each because it asks for something that the protocol's text does not. */
export const EXCUSED = [
  {
    tests: /^ClientSurfaceEventsTest\.frame_timestamp_increases$/,
    reason: 'it waits for two calls of one frame callback, and wl_callback.done destroys the callback',
  },
  {
    tests: /^XdgSurfaceStableTest\.gets_configure_event$/,
    reason: 'it expects a configure without the initial commit, which xdg_surface requires first',
  },
  {
    tests: /SubsurfaceTest\.place_(above|below)_simple/,
    reason:
      'it expects neither of two subsurfaces under the pointer to get it, and wl_subsurface puts one on top',
  },
];
