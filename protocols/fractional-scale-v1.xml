<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, fractional-scale-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2022 Kenny Levinsen
  SPDX-License-Identifier: MIT
-->
<protocol name="fractional_scale_v1">
  <interface name="wp_fractional_scale_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="fractional_scale_exists" value="0"/>
    </enum>
    <request name="get_fractional_scale">
      <arg name="id" type="new_id" interface="wp_fractional_scale_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="wp_fractional_scale_v1" version="1">
    <request name="destroy" type="destructor"/>
    <event name="preferred_scale">
      <arg name="scale" type="uint"/>
    </event>
  </interface>
</protocol>
