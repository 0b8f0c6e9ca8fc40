<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: Drew DeVault's proposal to wlr-protocols. Only the wire signatures are kept.
  The error enums are waygate's.
  SPDX-FileCopyrightText: 2018 Drew DeVault
  SPDX-License-Identifier: MIT
-->
<protocol name="wlr_exec_secure_unstable_v1">
  <interface name="zwlr_exec_manager_v1" version="1">
    <request name="exec_process">
      <arg name="handle" type="new_id" interface="zwlr_exec_handle_v1"/>
      <arg name="command" type="array"/>
    </request>
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="denied" value="0"/>
      <entry name="invalid_command" value="1"/>
    </enum>
  </interface>
  <interface name="zwlr_exec_handle_v1" version="1">
    <request name="environment">
      <arg name="name" type="string"/>
      <arg name="value" type="string"/>
    </request>
    <request name="fd">
      <arg name="fd" type="fd"/>
      <arg name="num" type="uint"/>
    </request>
    <request name="exec"/>
    <event name="pid">
      <arg name="pid" type="uint"/>
    </event>
    <event name="exit">
      <arg name="status" type="uint"/>
    </event>
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="already_started" value="0"/>
      <entry name="invalid_fd" value="1"/>
      <entry name="limit" value="2"/>
    </enum>
  </interface>
</protocol>
