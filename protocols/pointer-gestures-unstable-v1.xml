<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, pointer-gestures-unstable-v1.xml. Only the wire signatures are kept.
  The original has no notice of its own, so that project's COPYING applies.
  SPDX-FileCopyrightText: The wayland-protocols authors
  SPDX-License-Identifier: MIT
-->
<protocol name="pointer_gestures_unstable_v1">
  <interface name="zwp_pointer_gestures_v1" version="3">
    <request name="get_swipe_gesture">
      <arg name="id" type="new_id" interface="zwp_pointer_gesture_swipe_v1"/>
      <arg name="pointer" type="object" interface="wl_pointer"/>
    </request>
    <request name="get_pinch_gesture">
      <arg name="id" type="new_id" interface="zwp_pointer_gesture_pinch_v1"/>
      <arg name="pointer" type="object" interface="wl_pointer"/>
    </request>
    <request name="release" type="destructor" since="2"/>
    <request name="get_hold_gesture" since="3">
      <arg name="id" type="new_id" interface="zwp_pointer_gesture_hold_v1"/>
      <arg name="pointer" type="object" interface="wl_pointer"/>
    </request>
  </interface>
  <interface name="zwp_pointer_gesture_swipe_v1" version="2">
    <request name="destroy" type="destructor"/>
    <event name="begin">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="fingers" type="uint"/>
    </event>
    <event name="update">
      <arg name="time" type="uint"/>
      <arg name="dx" type="fixed"/>
      <arg name="dy" type="fixed"/>
    </event>
    <event name="end">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="cancelled" type="int"/>
    </event>
  </interface>
  <interface name="zwp_pointer_gesture_pinch_v1" version="2">
    <request name="destroy" type="destructor"/>
    <event name="begin">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="fingers" type="uint"/>
    </event>
    <event name="update">
      <arg name="time" type="uint"/>
      <arg name="dx" type="fixed"/>
      <arg name="dy" type="fixed"/>
      <arg name="scale" type="fixed"/>
      <arg name="rotation" type="fixed"/>
    </event>
    <event name="end">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="cancelled" type="int"/>
    </event>
  </interface>
  <interface name="zwp_pointer_gesture_hold_v1" version="3">
    <request name="destroy" type="destructor" since="3"/>
    <event name="begin" since="3">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="fingers" type="uint"/>
    </event>
    <event name="end" since="3">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="cancelled" type="int"/>
    </event>
  </interface>
</protocol>
