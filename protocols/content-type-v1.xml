<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, content-type-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2021 Emmanuel Gil Peyrot
  SPDX-FileCopyrightText: 2022 Xaver Hugl
  SPDX-License-Identifier: MIT
-->
<protocol name="content_type_v1">
  <interface name="wp_content_type_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="already_constructed" value="0"/>
    </enum>
    <request name="get_surface_content_type">
      <arg name="id" type="new_id" interface="wp_content_type_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="wp_content_type_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="type">
      <entry name="none" value="0"/>
      <entry name="photo" value="1"/>
      <entry name="video" value="2"/>
      <entry name="game" value="3"/>
    </enum>
    <request name="set_content_type">
      <arg name="content_type" type="uint" enum="type"/>
    </request>
  </interface>
</protocol>
