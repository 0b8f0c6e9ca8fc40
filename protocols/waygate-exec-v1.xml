<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: waygate's own extension of wlr-exec-secure.
  SPDX-FileCopyrightText: 2026 The waygate authors
  SPDX-License-Identifier: MIT
-->
<protocol name="waygate_exec_v1">
  <interface name="waygate_exec_manager_v1" version="1">
    <description summary="signals, a working directory and soft refusals for exec handles">
      This global is visible exactly where zwlr_exec_manager_v1 is.
    </description>
    <request name="destroy" type="destructor"/>
    <request name="exec_process">
      <description summary="make a handle whose refusal is not a protocol error">
        As zwlr_exec_manager_v1.exec_process, except that a denied or malformed command, an fd
        that is not allowed and a limit all leave the connection alive. The handle is refused
        instead: it takes no more state, and answers exec with an exit event alone, whose status
        is 127 if the program was not found and 126 otherwise.
      </description>
      <arg name="handle" type="new_id" interface="zwlr_exec_handle_v1"/>
      <arg name="command" type="array"/>
    </request>
    <request name="get_control">
      <description summary="extend a handle">
        The handle may come from either manager, and can have one control. The control at once
        gets either refused, or the allow events and then accepted. It becomes inert when its
        handle is destroyed.
      </description>
      <arg name="control" type="new_id" interface="waygate_exec_control_v1"/>
      <arg name="handle" type="object" interface="zwlr_exec_handle_v1"/>
    </request>
    <enum name="error">
      <entry name="already_controlled" value="0"/>
    </enum>
  </interface>
  <interface name="waygate_exec_control_v1" version="1">
    <description summary="what a rule allows for one handle, and signals for its child"/>
    <request name="destroy" type="destructor"/>
    <request name="set_directory">
      <description summary="offer the caller's working directory">
        The child starts there if its rule says so. After exec this is the handle's
        already_started error.
      </description>
      <arg name="directory" type="fd"/>
    </request>
    <request name="signal">
      <description summary="signal the child's process group">
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGKILL, SIGSTOP, SIGCONT and SIGWINCH are always sent.
        Other signals are sent only for an unsandboxed caller that is root or the child's user.
        A signal that is not sent, or that comes while no child is running, is ignored. While
        the user is being asked, a signal that would end the child refuses the handle instead.
      </description>
      <arg name="number" type="uint"/>
    </request>
    <event name="allow_fd">
      <description summary="a number that the handle's fd request may set"/>
      <arg name="num" type="uint"/>
    </event>
    <event name="allow_variable">
      <description summary="a variable that the rule passes, beyond those of locale and terminal"/>
      <arg name="name" type="string"/>
    </event>
    <event name="recursive">
      <description summary="the caller was itself started for this program">
        It comes before accepted if the caller belongs to the session of a running child of the
        same rule. A program that asks to be run again must then give up, or it would loop.
      </description>
    </event>
    <event name="accepted">
      <description summary="a rule fits the command">
        The handle can still be refused later, for a limit or because the policy has changed.
      </description>
    </event>
    <event name="refused">
      <description summary="the program will not be started"/>
      <arg name="cause" type="uint" enum="cause"/>
      <arg name="reason" type="string"/>
    </event>
    <event name="failed">
      <description summary="the process could not reach its program">
        It comes between the handle's pid and exit events.
      </description>
      <arg name="reason" type="string"/>
    </event>
    <enum name="cause">
      <entry name="denied" value="0"/>
      <entry name="invalid_command" value="1"/>
      <entry name="not_found" value="2"/>
      <entry name="invalid_fd" value="3"/>
      <entry name="limit" value="4"/>
    </enum>
  </interface>
</protocol>
