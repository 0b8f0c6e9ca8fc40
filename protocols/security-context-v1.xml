<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, security-context-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2021 Simon Ser
  SPDX-License-Identifier: MIT
-->
<protocol name="security_context_v1">
  <interface name="wp_security_context_manager_v1" version="1">
    <enum name="error">
      <entry name="invalid_listen_fd" value="1"/>
      <entry name="nested" value="2"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="create_listener">
      <arg name="id" type="new_id" interface="wp_security_context_v1"/>
      <arg name="listen_fd" type="fd"/>
      <arg name="close_fd" type="fd"/>
    </request>
  </interface>
  <interface name="wp_security_context_v1" version="1">
    <enum name="error">
      <entry name="already_used" value="1"/>
      <entry name="already_set" value="2"/>
      <entry name="invalid_metadata" value="3"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="set_sandbox_engine">
      <arg name="name" type="string"/>
    </request>
    <request name="set_app_id">
      <arg name="app_id" type="string"/>
    </request>
    <request name="set_instance_id">
      <arg name="instance_id" type="string"/>
    </request>
    <request name="commit"/>
  </interface>
</protocol>
