<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wlr-protocols, wlr-output-management-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2019 Purism SPC
  SPDX-License-Identifier: HPND-sell-variant
-->
<protocol name="wlr_output_management_unstable_v1">
  <interface name="zwlr_output_manager_v1" version="4">
    <event name="head">
      <arg name="head" type="new_id" interface="zwlr_output_head_v1"/>
    </event>
    <event name="done">
      <arg name="serial" type="uint"/>
    </event>
    <request name="create_configuration">
      <arg name="id" type="new_id" interface="zwlr_output_configuration_v1"/>
      <arg name="serial" type="uint"/>
    </request>
    <request name="stop"/>
    <event name="finished" type="destructor"/>
  </interface>
  <interface name="zwlr_output_head_v1" version="4">
    <event name="name">
      <arg name="name" type="string"/>
    </event>
    <event name="description">
      <arg name="description" type="string"/>
    </event>
    <event name="physical_size">
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </event>
    <event name="mode">
      <arg name="mode" type="new_id" interface="zwlr_output_mode_v1"/>
    </event>
    <event name="enabled">
      <arg name="enabled" type="int"/>
    </event>
    <event name="current_mode">
      <arg name="mode" type="object" interface="zwlr_output_mode_v1"/>
    </event>
    <event name="position">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </event>
    <event name="transform">
      <arg name="transform" type="int" enum="wl_output.transform"/>
    </event>
    <event name="scale">
      <arg name="scale" type="fixed"/>
    </event>
    <event name="finished"/>
    <event name="make" since="2">
      <arg name="make" type="string"/>
    </event>
    <event name="model" since="2">
      <arg name="model" type="string"/>
    </event>
    <event name="serial_number" since="2">
      <arg name="serial_number" type="string"/>
    </event>
    <request name="release" type="destructor" since="3"/>
    <enum name="adaptive_sync_state" since="4">
      <entry name="disabled" value="0"/>
      <entry name="enabled" value="1"/>
    </enum>
    <event name="adaptive_sync" since="4">
      <arg name="state" type="uint" enum="adaptive_sync_state"/>
    </event>
  </interface>
  <interface name="zwlr_output_mode_v1" version="3">
    <event name="size">
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </event>
    <event name="refresh">
      <arg name="refresh" type="int"/>
    </event>
    <event name="preferred"/>
    <event name="finished"/>
    <request name="release" type="destructor" since="3"/>
  </interface>
  <interface name="zwlr_output_configuration_v1" version="4">
    <enum name="error">
      <entry name="already_configured_head" value="1"/>
      <entry name="unconfigured_head" value="2"/>
      <entry name="already_used" value="3"/>
    </enum>
    <request name="enable_head">
      <arg name="id" type="new_id" interface="zwlr_output_configuration_head_v1"/>
      <arg name="head" type="object" interface="zwlr_output_head_v1"/>
    </request>
    <request name="disable_head">
      <arg name="head" type="object" interface="zwlr_output_head_v1"/>
    </request>
    <request name="apply"/>
    <request name="test"/>
    <event name="succeeded"/>
    <event name="failed"/>
    <event name="cancelled"/>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwlr_output_configuration_head_v1" version="4">
    <enum name="error">
      <entry name="already_set" value="1"/>
      <entry name="invalid_mode" value="2"/>
      <entry name="invalid_custom_mode" value="3"/>
      <entry name="invalid_transform" value="4"/>
      <entry name="invalid_scale" value="5"/>
      <entry name="invalid_adaptive_sync_state" value="6" since="4"/>
    </enum>
    <request name="set_mode">
      <arg name="mode" type="object" interface="zwlr_output_mode_v1"/>
    </request>
    <request name="set_custom_mode">
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="refresh" type="int"/>
    </request>
    <request name="set_position">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </request>
    <request name="set_transform">
      <arg name="transform" type="int" enum="wl_output.transform"/>
    </request>
    <request name="set_scale">
      <arg name="scale" type="fixed"/>
    </request>
    <request name="set_adaptive_sync" since="4">
      <arg name="state" type="uint" enum="zwlr_output_head_v1.adaptive_sync_state"/>
    </request>
  </interface>
</protocol>
