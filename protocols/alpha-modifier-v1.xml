<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, alpha-modifier-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2024 Xaver Hugl
  SPDX-License-Identifier: MIT
-->
<protocol name="alpha_modifier_v1">
  <interface name="wp_alpha_modifier_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="already_constructed" value="0"/>
    </enum>
    <request name="get_surface">
      <arg name="id" type="new_id" interface="wp_alpha_modifier_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="wp_alpha_modifier_surface_v1" version="1">
    <enum name="error">
      <entry name="no_surface" value="0"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="set_multiplier">
      <arg name="factor" type="uint"/>
    </request>
  </interface>
</protocol>
