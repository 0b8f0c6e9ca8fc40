/** Who may use each of the host's globals. One that is not named here or in the config is hidden from everyone. */
import type { Grant } from '../wire/access.js';

export type HostAudience = Grant | 'everyone' | 'nobody';

const INTERFACES: Record<HostAudience, readonly string[]> = {
  everyone: [
    'org_kde_kwin_server_decoration_manager',
    'wl_compositor',
    'wl_data_device_manager',
    'wl_drm',
    'wl_output',
    'wl_seat',
    'wl_shm',
    'wl_subcompositor',
    'wp_alpha_modifier_v1',
    'wp_color_manager_v1',
    'wp_color_representation_manager_v1',
    'wp_commit_timing_manager_v1',
    'wp_content_type_manager_v1',
    'wp_cursor_shape_manager_v1',
    'wp_fifo_manager_v1',
    'wp_fractional_scale_manager_v1',
    'wp_linux_drm_syncobj_manager_v1',
    'wp_presentation',
    'wp_single_pixel_buffer_manager_v1',
    'wp_tearing_control_manager_v1',
    'wp_viewporter',
    'xdg_activation_v1',
    'xdg_system_bell_v1',
    'xdg_toplevel_drag_manager_v1',
    'xdg_toplevel_icon_manager_v1',
    'xdg_toplevel_tag_manager_v1',
    'xdg_wm_base',
    'xdg_wm_dialog_v1',
    'zwp_idle_inhibit_manager_v1',
    'zwp_linux_dmabuf_v1',
    'zwp_pointer_constraints_v1',
    'zwp_pointer_gestures_v1',
    'zwp_primary_selection_device_manager_v1',
    'zwp_relative_pointer_manager_v1',
    'zwp_tablet_manager_v2',
    'zwp_text_input_manager_v2',
    'zwp_text_input_manager_v3',
    'zxdg_decoration_manager_v1',
    'zxdg_exporter_v1',
    'zxdg_exporter_v2',
    'zxdg_importer_v1',
    'zxdg_importer_v2',
    'zxdg_output_manager_v1',
  ],
  'screen-capture': [
    'ext_foreign_toplevel_image_capture_source_manager_v1',
    'ext_image_copy_capture_manager_v1',
    'ext_output_image_capture_source_manager_v1',
    'zwlr_export_dmabuf_manager_v1',
    'zwlr_screencopy_manager_v1',
  ],
  'input-injection': [
    'ext_transient_seat_manager_v1',
    'zwlr_virtual_pointer_manager_v1',
    'zwp_virtual_keyboard_manager_v1',
  ],
  'input-method': ['zwp_input_method_manager_v2'],
  clipboard: ['ext_data_control_manager_v1', 'zwlr_data_control_manager_v1'],
  'layer-shell': ['zwlr_layer_shell_v1'],
  'window-list': [
    'ext_foreign_toplevel_list_v1',
    'ext_workspace_manager_v1',
    'zwlr_foreign_toplevel_manager_v1',
  ],
  'output-control': [
    // With a short timeout, these two tell when each key is pressed.
    'ext_idle_notifier_v1',
    'org_kde_kwin_idle',
    'wp_drm_lease_device_v1',
    'zwlr_gamma_control_manager_v1',
    'zwlr_output_manager_v1',
    'zwlr_output_power_manager_v1',
  ],
  'session-lock': ['ext_session_lock_manager_v1', 'zwlr_input_inhibit_manager_v1'],
  'shortcuts-inhibit': ['zwp_keyboard_shortcuts_inhibit_manager_v1'],
  nobody: ['xwayland_shell_v1'],
};

export const AUDIENCES: ReadonlyMap<string, HostAudience> = new Map(
  Object.entries(INTERFACES).flatMap(([audience, names]) =>
    names.map((name) => [name, audience as HostAudience] as const),
  ),
);

/** These take a second grant besides that of their audience. */
export const SECOND_GRANTS: ReadonlyMap<string, Grant> = new Map([
  ['ext_foreign_toplevel_image_capture_source_manager_v1', 'window-list'],
]);

/** The guard answers these itself. The host's own would be a way around it, so no config can have them relayed. */
export const NEVER_RELAYED: ReadonlySet<string> = new Set([
  'wl_display',
  'wl_registry',
  'waygate_exec_manager_v1',
  'wp_security_context_manager_v1',
  'zwlr_exec_manager_v1',
]);
