<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, xdg-dialog-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2023 Carlos Garnacho
  SPDX-License-Identifier: MIT
-->
<protocol name="xdg_dialog_v1">
  <interface name="xdg_wm_dialog_v1" version="1">
    <enum name="error">
      <entry name="already_used" value="0"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="get_xdg_dialog">
      <arg name="id" type="new_id" interface="xdg_dialog_v1"/>
      <arg name="toplevel" type="object" interface="xdg_toplevel"/>
    </request>
  </interface>
  <interface name="xdg_dialog_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="set_modal"/>
    <request name="unset_modal"/>
  </interface>
</protocol>
