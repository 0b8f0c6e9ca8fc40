<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, single-pixel-buffer-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2022 Simon Ser
  SPDX-License-Identifier: MIT
-->
<protocol name="single_pixel_buffer_v1">
  <interface name="wp_single_pixel_buffer_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="create_u32_rgba_buffer">
      <arg name="id" type="new_id" interface="wl_buffer"/>
      <arg name="r" type="uint"/>
      <arg name="g" type="uint"/>
      <arg name="b" type="uint"/>
      <arg name="a" type="uint"/>
    </request>
  </interface>
</protocol>
