" `:make` checks the present file.
if exists("current_compiler")
  finish
endif
let current_compiler = "alphac"

CompilerSet makeprg=alphac\ check\ --message-format\ short\ $*\ --\ %:S
CompilerSet errorformat=%f:%l:%c:\ %t%*[a-z]:\ %m
