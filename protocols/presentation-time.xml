<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, presentation-time.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2013-2014 Collabora, Ltd.
  SPDX-License-Identifier: MIT
-->
<protocol name="presentation_time">
  <interface name="wp_presentation" version="2">
    <enum name="error">
      <entry name="invalid_timestamp" value="0"/>
      <entry name="invalid_flag" value="1"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="feedback">
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="callback" type="new_id" interface="wp_presentation_feedback"/>
    </request>
    <event name="clock_id">
      <arg name="clk_id" type="uint"/>
    </event>
  </interface>
  <interface name="wp_presentation_feedback" version="2">
    <event name="sync_output">
      <arg name="output" type="object" interface="wl_output"/>
    </event>
    <enum name="kind" bitfield="true">
      <entry name="vsync" value="0x1"/>
      <entry name="hw_clock" value="0x2"/>
      <entry name="hw_completion" value="0x4"/>
      <entry name="zero_copy" value="0x8"/>
    </enum>
    <event name="presented" type="destructor">
      <arg name="tv_sec_hi" type="uint"/>
      <arg name="tv_sec_lo" type="uint"/>
      <arg name="tv_nsec" type="uint"/>
      <arg name="refresh" type="uint"/>
      <arg name="seq_hi" type="uint"/>
      <arg name="seq_lo" type="uint"/>
      <arg name="flags" type="uint" enum="kind"/>
    </event>
    <event name="discarded" type="destructor"/>
  </interface>
</protocol>
