<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wlr-protocols, wlr-input-inhibitor-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2018 Drew DeVault
  SPDX-License-Identifier: HPND-sell-variant
-->
<protocol name="wlr_input_inhibit_unstable_v1">
  <interface name="zwlr_input_inhibit_manager_v1" version="1">
    <request name="get_inhibitor">
      <arg name="id" type="new_id" interface="zwlr_input_inhibitor_v1"/>
    </request>
    <enum name="error">
      <entry name="already_inhibited" value="0"/>
    </enum>
  </interface>
  <interface name="zwlr_input_inhibitor_v1" version="1">
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
