<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, tearing-control-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2021 Xaver Hugl
  SPDX-License-Identifier: MIT
-->
<protocol name="tearing_control_v1">
  <interface name="wp_tearing_control_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="tearing_control_exists" value="0"/>
    </enum>
    <request name="get_tearing_control">
      <arg name="id" type="new_id" interface="wp_tearing_control_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="wp_tearing_control_v1" version="1">
    <enum name="presentation_hint">
      <entry name="vsync" value="0"/>
      <entry name="async" value="1"/>
    </enum>
    <request name="set_presentation_hint">
      <arg name="hint" type="uint" enum="presentation_hint"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
