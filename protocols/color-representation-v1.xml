<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, color-representation-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2022 Simon Ser
  SPDX-FileCopyrightText: 2022 Red Hat, Inc.
  SPDX-FileCopyrightText: 2022 Collabora, Ltd.
  SPDX-FileCopyrightText: 2022-2025 Red Hat, Inc.
  SPDX-License-Identifier: MIT
-->
<protocol name="color_representation_v1">
  <interface name="wp_color_representation_manager_v1" version="1">
    <enum name="error">
      <entry name="surface_exists" value="1"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="get_surface">
      <arg name="id" type="new_id" interface="wp_color_representation_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <event name="supported_alpha_mode">
      <arg name="alpha_mode" type="uint" enum="wp_color_representation_surface_v1.alpha_mode"/>
    </event>
    <event name="supported_coefficients_and_ranges">
      <arg name="coefficients" type="uint" enum="wp_color_representation_surface_v1.coefficients"/>
      <arg name="range" type="uint" enum="wp_color_representation_surface_v1.range"/>
    </event>
    <event name="done"/>
  </interface>
  <interface name="wp_color_representation_surface_v1" version="1">
    <enum name="error">
      <entry name="alpha_mode" value="1"/>
      <entry name="coefficients" value="2"/>
      <entry name="pixel_format" value="3"/>
      <entry name="inert" value="4"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <enum name="alpha_mode">
      <entry name="premultiplied_electrical" value="0"/>
      <entry name="premultiplied_optical" value="1"/>
      <entry name="straight" value="2"/>
    </enum>
    <enum name="coefficients">
      <entry name="identity" value="1"/>
      <entry name="bt709" value="2"/>
      <entry name="fcc" value="3"/>
      <entry name="bt601" value="4"/>
      <entry name="smpte240" value="5"/>
      <entry name="bt2020" value="6"/>
      <entry name="bt2020_cl" value="7"/>
      <entry name="ictcp" value="8"/>
    </enum>
    <enum name="range">
      <entry name="full" value="1"/>
      <entry name="limited" value="2"/>
    </enum>
    <enum name="chroma_location">
      <entry name="type_0" value="1"/>
      <entry name="type_1" value="2"/>
      <entry name="type_2" value="3"/>
      <entry name="type_3" value="4"/>
      <entry name="type_4" value="5"/>
      <entry name="type_5" value="6"/>
    </enum>
    <request name="set_alpha_mode">
      <arg name="alpha_mode" type="uint" enum="alpha_mode"/>
    </request>
    <request name="set_coefficients_and_range">
      <arg name="coefficients" type="uint" enum="coefficients"/>
      <arg name="range" type="uint" enum="range"/>
    </request>
    <request name="set_chroma_location">
      <arg name="chroma_location" type="uint" enum="chroma_location"/>
    </request>
  </interface>
</protocol>
