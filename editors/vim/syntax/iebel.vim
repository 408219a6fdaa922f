" IEBEL
if exists("b:current_syntax")
  finish
endif

syntax match iebelNumber /+\?\d\+/
syntax match iebelKeyword /-[1-5]\>/
syntax match iebelLabel /\d\+:/
syntax match iebelComment /[#;].*/ contains=@Spell

highlight default link iebelNumber Number
highlight default link iebelKeyword Keyword
highlight default link iebelLabel Label
highlight default link iebelComment Comment

let b:current_syntax = "iebel"
