<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, linux-dmabuf-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2014, 2015 Collabora, Ltd.
  SPDX-License-Identifier: MIT
-->
<protocol name="linux_dmabuf_v1">
  <interface name="zwp_linux_dmabuf_v1" version="5">
    <request name="destroy" type="destructor"/>
    <request name="create_params">
      <arg name="params_id" type="new_id" interface="zwp_linux_buffer_params_v1"/>
    </request>
    <event name="format">
      <arg name="format" type="uint"/>
    </event>
    <event name="modifier" since="3">
      <arg name="format" type="uint"/>
      <arg name="modifier_hi" type="uint"/>
      <arg name="modifier_lo" type="uint"/>
    </event>
    <request name="get_default_feedback" since="4">
      <arg name="id" type="new_id" interface="zwp_linux_dmabuf_feedback_v1"/>
    </request>
    <request name="get_surface_feedback" since="4">
      <arg name="id" type="new_id" interface="zwp_linux_dmabuf_feedback_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="zwp_linux_buffer_params_v1" version="5">
    <enum name="error">
      <entry name="already_used" value="0"/>
      <entry name="plane_idx" value="1"/>
      <entry name="plane_set" value="2"/>
      <entry name="incomplete" value="3"/>
      <entry name="invalid_format" value="4"/>
      <entry name="invalid_dimensions" value="5"/>
      <entry name="out_of_bounds" value="6"/>
      <entry name="invalid_wl_buffer" value="7"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="add">
      <arg name="fd" type="fd"/>
      <arg name="plane_idx" type="uint"/>
      <arg name="offset" type="uint"/>
      <arg name="stride" type="uint"/>
      <arg name="modifier_hi" type="uint"/>
      <arg name="modifier_lo" type="uint"/>
    </request>
    <enum name="flags" bitfield="true">
      <entry name="y_invert" value="1"/>
      <entry name="interlaced" value="2"/>
      <entry name="bottom_first" value="4"/>
    </enum>
    <request name="create">
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="format" type="uint"/>
      <arg name="flags" type="uint" enum="flags"/>
    </request>
    <event name="created">
      <arg name="buffer" type="new_id" interface="wl_buffer"/>
    </event>
    <event name="failed"/>
    <request name="create_immed" since="2">
      <arg name="buffer_id" type="new_id" interface="wl_buffer"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="format" type="uint"/>
      <arg name="flags" type="uint" enum="flags"/>
    </request>
  </interface>
  <interface name="zwp_linux_dmabuf_feedback_v1" version="5">
    <request name="destroy" type="destructor"/>
    <event name="done"/>
    <event name="format_table">
      <arg name="fd" type="fd"/>
      <arg name="size" type="uint"/>
    </event>
    <event name="main_device">
      <arg name="device" type="array"/>
    </event>
    <event name="tranche_done"/>
    <event name="tranche_target_device">
      <arg name="device" type="array"/>
    </event>
    <event name="tranche_formats">
      <arg name="indices" type="array"/>
    </event>
    <enum name="tranche_flags" bitfield="true">
      <entry name="scanout" value="1"/>
    </enum>
    <event name="tranche_flags">
      <arg name="flags" type="uint" enum="tranche_flags"/>
    </event>
  </interface>
</protocol>
