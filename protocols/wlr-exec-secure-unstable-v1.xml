<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: Drew DeVault's proposal to wlr-protocols. Only the wire signatures are kept.
  The descriptions and the error enums are waygate's.
  SPDX-FileCopyrightText: 2018 Drew DeVault
  SPDX-License-Identifier: MIT
-->
<protocol name="wlr_exec_secure_unstable_v1">
  <interface name="zwlr_exec_manager_v1" version="1">
    <description summary="ask the compositor to start a trusted program">
      The compositor starts the program itself, so it can give that program protocols which the
      caller cannot have. Its policy decides which commands a caller may ask for.
    </description>
    <request name="exec_process">
      <description summary="prepare a launch">
        The command is the program and its arguments, each ended by a NUL. No shell is involved. The
        program is an absolute path, or a name in the compositor's PATH. Nothing runs until the
        handle's exec request.
      </description>
      <arg name="handle" type="new_id" interface="zwlr_exec_handle_v1"/>
      <arg name="command" type="array"/>
    </request>
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="denied" value="0" summary="the policy or the user does not allow the command"/>
      <entry name="invalid_command" value="1" summary="the command is empty, or lacks its last NUL"/>
    </enum>
  </interface>
  <interface name="zwlr_exec_handle_v1" version="1">
    <description summary="one launch">
      Set the variables and the file descriptors, and then send exec. Destroying the handle does not
      end a program that has started.
    </description>
    <request name="environment">
      <description summary="offer a variable">
        The program's environment starts empty. A variable that the policy does not allow is
        dropped.
      </description>
      <arg name="name" type="string"/>
      <arg name="value" type="string"/>
    </request>
    <request name="fd">
      <description summary="pass a file descriptor">
        The program gets fd under the number num, which the policy must allow. Unless they are set,
        0, 1 and 2 are /dev/null.
      </description>
      <arg name="fd" type="fd"/>
      <arg name="num" type="uint"/>
    </request>
    <request name="exec">
      <description summary="start the program">
        The pid event follows, which can take a while if the user is asked first. From then until
        the exit event, any request but destroy is the already_started error.
      </description>
    </request>
    <event name="pid">
      <description summary="the process has started, with this id in the compositor's pid namespace"/>
      <arg name="pid" type="uint"/>
    </event>
    <event name="exit">
      <description summary="the process has ended">
        The status is its exit code, or 128+N for signal N. It is 127 if the program does not exist,
        and 126 if it could not be run for another reason.
      </description>
      <arg name="status" type="uint"/>
    </event>
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="already_started" value="0" summary="a request came after exec"/>
      <entry name="invalid_fd" value="1" summary="the policy does not allow that number"/>
      <entry name="limit" value="2" summary="the caller is over one of its limits"/>
    </enum>
  </interface>
</protocol>
