<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, ext-foreign-toplevel-list-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2018 Ilia Bozhinov
  SPDX-FileCopyrightText: 2020 Isaac Freund
  SPDX-FileCopyrightText: 2022 wb9688
  SPDX-FileCopyrightText: 2023 i509VCB
  SPDX-License-Identifier: HPND-sell-variant
-->
<protocol name="ext_foreign_toplevel_list_v1">
  <interface name="ext_foreign_toplevel_list_v1" version="1">
    <event name="toplevel">
      <arg name="toplevel" type="new_id" interface="ext_foreign_toplevel_handle_v1"/>
    </event>
    <event name="finished"/>
    <request name="stop"/>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="ext_foreign_toplevel_handle_v1" version="1">
    <request name="destroy" type="destructor"/>
    <event name="closed"/>
    <event name="done"/>
    <event name="title">
      <arg name="title" type="string"/>
    </event>
    <event name="app_id">
      <arg name="app_id" type="string"/>
    </event>
    <event name="identifier">
      <arg name="identifier" type="string"/>
    </event>
  </interface>
</protocol>
