<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, fifo-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2023 Valve Corporation
  SPDX-License-Identifier: MIT
-->
<protocol name="fifo_v1">
  <interface name="wp_fifo_manager_v1" version="1">
    <enum name="error">
      <entry name="already_exists" value="0"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="get_fifo">
      <arg name="id" type="new_id" interface="wp_fifo_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="wp_fifo_v1" version="1">
    <enum name="error">
      <entry name="surface_destroyed" value="0"/>
    </enum>
    <request name="set_barrier"/>
    <request name="wait_barrier"/>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
