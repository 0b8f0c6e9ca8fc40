<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, xdg-toplevel-tag-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2024 Xaver Hugl
  SPDX-License-Identifier: MIT
-->
<protocol name="xdg_toplevel_tag_v1">
  <interface name="xdg_toplevel_tag_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="set_toplevel_tag">
      <arg name="toplevel" type="object" interface="xdg_toplevel"/>
      <arg name="tag" type="string"/>
    </request>
    <request name="set_toplevel_description">
      <arg name="toplevel" type="object" interface="xdg_toplevel"/>
      <arg name="description" type="string"/>
    </request>
  </interface>
</protocol>
