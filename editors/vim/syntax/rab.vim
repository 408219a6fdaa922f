" rab
if exists("b:current_syntax")
  finish
endif

runtime! syntax/alphacasm.vim
syntax keyword rabKeyword goto if print letters read write as a byte number swap end
syntax keyword rabKeyword not and or xor mod bitwise with bit set cleared flipped of
syntax keyword rabIdentifier r1 r2 r3 pointer memory

highlight default link rabKeyword Keyword
highlight default link rabIdentifier Identifier

let b:current_syntax = "rab"
