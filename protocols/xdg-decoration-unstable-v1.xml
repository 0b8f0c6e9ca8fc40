<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, xdg-decoration-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2018 Simon Ser
  SPDX-License-Identifier: MIT
-->
<protocol name="xdg_decoration_unstable_v1">
  <interface name="zxdg_decoration_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_toplevel_decoration">
      <arg name="id" type="new_id" interface="zxdg_toplevel_decoration_v1"/>
      <arg name="toplevel" type="object" interface="xdg_toplevel"/>
    </request>
  </interface>
  <interface name="zxdg_toplevel_decoration_v1" version="1">
    <enum name="error">
      <entry name="unconfigured_buffer" value="0"/>
      <entry name="already_constructed" value="1"/>
      <entry name="orphaned" value="2"/>
      <entry name="invalid_mode" value="3"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <enum name="mode">
      <entry name="client_side" value="1"/>
      <entry name="server_side" value="2"/>
    </enum>
    <request name="set_mode">
      <arg name="mode" type="uint" enum="mode"/>
    </request>
    <request name="unset_mode"/>
    <event name="configure">
      <arg name="mode" type="uint" enum="mode"/>
    </event>
  </interface>
</protocol>
