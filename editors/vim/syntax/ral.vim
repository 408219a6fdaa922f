" ral
if exists("b:current_syntax")
  finish
endif

runtime! syntax/alphacasm.vim
syntax keyword ralKeyword PASS POP INPUT OUTPUT ADD SUB MUL NOT
syntax keyword ralKeyword ROT PUSH SKIP JUMP JUMPZ JUMPNZ PRINT
syntax keyword ralIdentifier LASTP QUEUEB

highlight default link ralKeyword Keyword
highlight default link ralIdentifier Identifier

let b:current_syntax = "ral"
