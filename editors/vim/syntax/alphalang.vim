" AlphaLang
if exists("b:current_syntax")
  finish
endif

" What a letter does depends on the run, so only numerals stand apart.
syntax case match
syntax match alphalangComment /[^A-Za-z[:space:]]\+/
syntax match alphalangKeyword /[a-z]\+/
syntax match alphalangNumber /[A-Z]\+/

highlight default link alphalangComment Comment
highlight default link alphalangKeyword Keyword
highlight default link alphalangNumber Number

let b:current_syntax = "alphalang"
