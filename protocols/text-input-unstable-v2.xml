<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: plasma-wayland-protocols, text-input-unstable-v2.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2012, 2013 Intel Corporation
  SPDX-FileCopyrightText: 2015, 2016 Jan Arne Petersen
  SPDX-License-Identifier: HPND-sell-variant
-->
<protocol name="text_input_unstable_v2">
  <interface name="zwp_text_input_v2" version="1">
    <request name="destroy" type="destructor"/>
    <request name="enable">
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <request name="disable">
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <request name="show_input_panel"/>
    <request name="hide_input_panel"/>
    <request name="set_surrounding_text">
      <arg name="text" type="string"/>
      <arg name="cursor" type="int"/>
      <arg name="anchor" type="int"/>
    </request>
    <request name="set_content_type">
      <arg name="hint" type="uint"/>
      <arg name="purpose" type="uint"/>
    </request>
    <request name="set_cursor_rectangle">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>
    <request name="set_preferred_language">
      <arg name="language" type="string"/>
    </request>
    <request name="update_state">
      <arg name="serial" type="uint"/>
      <arg name="reason" type="uint"/>
    </request>
    <event name="enter">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </event>
    <event name="leave">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </event>
    <event name="input_panel_state">
      <arg name="state" type="uint"/>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </event>
    <event name="preedit_string">
      <arg name="text" type="string"/>
      <arg name="commit" type="string"/>
    </event>
    <event name="preedit_styling">
      <arg name="index" type="uint"/>
      <arg name="length" type="uint"/>
      <arg name="style" type="uint"/>
    </event>
    <event name="preedit_cursor">
      <arg name="index" type="int"/>
    </event>
    <event name="commit_string">
      <arg name="text" type="string"/>
    </event>
    <event name="cursor_position">
      <arg name="index" type="int"/>
      <arg name="anchor" type="int"/>
    </event>
    <event name="delete_surrounding_text">
      <arg name="before_length" type="uint"/>
      <arg name="after_length" type="uint"/>
    </event>
    <event name="modifiers_map">
      <arg name="map" type="array"/>
    </event>
    <event name="keysym">
      <arg name="time" type="uint"/>
      <arg name="sym" type="uint"/>
      <arg name="state" type="uint"/>
      <arg name="modifiers" type="uint"/>
    </event>
    <event name="language">
      <arg name="language" type="string"/>
    </event>
    <event name="text_direction">
      <arg name="direction" type="uint"/>
    </event>
    <event name="configure_surrounding_text">
      <arg name="before_cursor" type="int"/>
      <arg name="after_cursor" type="int"/>
    </event>
    <event name="input_method_changed">
      <arg name="serial" type="uint"/>
      <arg name="flags" type="uint"/>
    </event>
  </interface>
  <interface name="zwp_text_input_manager_v2" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_text_input">
      <arg name="id" type="new_id" interface="zwp_text_input_v2"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
  </interface>
</protocol>
