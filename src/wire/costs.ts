/** What each kind of object costs besides being an object. It is charged when the object is made, by the wire alone. */
import type { ConnectionBudget } from './limits.js';

/** Each of these objects multiplies the events that its client is sent, or the work that an event takes. */
const SUBSCRIPTIONS = `wl_keyboard wl_pointer wl_touch wl_output zxdg_output_v1 wl_data_device
  zwp_primary_selection_device_v1 ext_data_control_device_v1 zwlr_data_control_device_v1 zwp_text_input_v3
  zwp_text_input_v2
  zwp_relative_pointer_v1 zwp_pointer_gesture_swipe_v1 zwp_pointer_gesture_pinch_v1 zwp_pointer_gesture_hold_v1
  zwp_idle_inhibitor_v1 ext_idle_notification_v1 zxdg_exported_v2 zxdg_imported_v2 zwp_virtual_keyboard_v1
  zwlr_foreign_toplevel_manager_v1 ext_foreign_toplevel_list_v1 zwlr_output_manager_v1 zwlr_output_power_v1`;

/** By the name of the interface. */
export const COSTS: ReadonlyMap<string, ConnectionBudget> = new Map([
  ['wl_surface', 'surfaces'],
  ['zwlr_screencopy_frame_v1', 'captures'],
  ['ext_image_copy_capture_cursor_session_v1', 'captures'],
  ...SUBSCRIPTIONS.split(/\s+/).map((name) => [name, 'subscriptions'] as const),
]);

/** These requests only pass their fd on to another process. All others are refused an fd that could stall the loop. */
export const PASS_FDS_ON: ReadonlySet<string> = new Set(['receive', 'fd', 'set_directory']);
