<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, ext-session-lock-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2021 Isaac Freund
  SPDX-License-Identifier: MIT
-->
<protocol name="ext_session_lock_v1">
  <interface name="ext_session_lock_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="lock">
      <arg name="id" type="new_id" interface="ext_session_lock_v1"/>
    </request>
  </interface>
  <interface name="ext_session_lock_v1" version="1">
    <enum name="error">
      <entry name="invalid_destroy" value="0"/>
      <entry name="invalid_unlock" value="1"/>
      <entry name="role" value="2"/>
      <entry name="duplicate_output" value="3"/>
      <entry name="already_constructed" value="4"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <event name="locked"/>
    <event name="finished"/>
    <request name="get_lock_surface">
      <arg name="id" type="new_id" interface="ext_session_lock_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <request name="unlock_and_destroy" type="destructor"/>
  </interface>
  <interface name="ext_session_lock_surface_v1" version="1">
    <enum name="error">
      <entry name="commit_before_first_ack" value="0"/>
      <entry name="null_buffer" value="1"/>
      <entry name="dimensions_mismatch" value="2"/>
      <entry name="invalid_serial" value="3"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="ack_configure">
      <arg name="serial" type="uint"/>
    </request>
    <event name="configure">
      <arg name="serial" type="uint"/>
      <arg name="width" type="uint"/>
      <arg name="height" type="uint"/>
    </event>
  </interface>
</protocol>
