# A Tk window with a menu and an entry. With the argument "once", it prints its size and ends.
wm title . "Tk test"
wm geometry . 300x200
. configure -menu [menu .bar]
.bar add cascade -label File -menu [menu .bar.file -tearoff 0]
.bar.file add command -label Open -command {puts opened}
.bar.file add cascade -label Recent -menu [menu .bar.file.recent -tearoff 0]
.bar.file.recent add command -label notes.txt -command {puts notes.txt}
pack [entry .entry] -fill x
focus .entry
fconfigure stdout -buffering line -encoding utf-8
bind .entry <Return> {puts "typed [.entry get]"; .entry delete 0 end}
bind all <<Paste>> {puts {has pasted}}
if {$argv eq "once"} {
  tkwait visibility .
  update
  puts "[winfo width .]x[winfo height .]"
  exit
}
