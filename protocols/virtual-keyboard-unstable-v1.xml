<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wlroots, virtual-keyboard-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2008-2011 Kristian Høgsberg
  SPDX-FileCopyrightText: 2010-2013 Intel Corporation
  SPDX-FileCopyrightText: 2012-2013 Collabora, Ltd.
  SPDX-FileCopyrightText: 2018 Purism SPC
  SPDX-License-Identifier: MIT
-->
<protocol name="virtual_keyboard_unstable_v1">
  <interface name="zwp_virtual_keyboard_v1" version="1">
    <request name="keymap">
      <arg name="format" type="uint" enum="wl_keyboard.keymap_format"/>
      <arg name="fd" type="fd"/>
      <arg name="size" type="uint"/>
    </request>
    <enum name="error">
      <entry name="no_keymap" value="0"/>
      <entry name="invalid_keymap_format" value="1"/>
    </enum>
    <request name="key">
      <arg name="time" type="uint"/>
      <arg name="key" type="uint"/>
      <arg name="state" type="uint"/>
    </request>
    <request name="modifiers">
      <arg name="mods_depressed" type="uint"/>
      <arg name="mods_latched" type="uint"/>
      <arg name="mods_locked" type="uint"/>
      <arg name="group" type="uint"/>
    </request>
    <request name="destroy" type="destructor" since="1"/>
  </interface>
  <interface name="zwp_virtual_keyboard_manager_v1" version="1">
    <enum name="error">
      <entry name="unauthorized" value="0"/>
    </enum>
    <request name="create_virtual_keyboard">
      <arg name="seat" type="object" interface="wl_seat"/>
      <arg name="id" type="new_id" interface="zwp_virtual_keyboard_v1"/>
    </request>
  </interface>
</protocol>
