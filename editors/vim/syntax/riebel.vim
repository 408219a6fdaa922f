" riebel
if exists("b:current_syntax")
  finish
endif

runtime! syntax/alphacasm.vim
syntax keyword riebelKeyword inc dec read write end next

highlight default link riebelKeyword Keyword

let b:current_syntax = "riebel"
