<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, commit-timing-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2023 Valve Corporation
  SPDX-License-Identifier: MIT
-->
<protocol name="commit_timing_v1">
  <interface name="wp_commit_timing_manager_v1" version="1">
    <enum name="error">
      <entry name="commit_timer_exists" value="0"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="get_timer">
      <arg name="id" type="new_id" interface="wp_commit_timer_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="wp_commit_timer_v1" version="1">
    <enum name="error">
      <entry name="invalid_timestamp" value="0"/>
      <entry name="timestamp_exists" value="1"/>
      <entry name="surface_destroyed" value="2"/>
    </enum>
    <request name="set_timestamp">
      <arg name="tv_sec_hi" type="uint"/>
      <arg name="tv_sec_lo" type="uint"/>
      <arg name="tv_nsec" type="uint"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
