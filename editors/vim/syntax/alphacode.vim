" alphaCode
if exists("b:current_syntax")
  finish
endif

" A word is all up to a space, a quote or a comment.
syntax iskeyword 33,36-38,40-126,161-255
syntax case ignore
syntax keyword alphacodeKeyword let print get more less add sub mul div mod pow exit debug
syntax keyword alphacodeKeyword num str cat sqrt sin cos tan round rand fappend
syntax keyword alphacodeConditional goto gotoifis gotoifisnt gotoifisgtr gotoifislss
syntax keyword alphacodeConditional gotoiflss gotoifgtr skipifis skipifisnt skipiflss skipifgtr
syntax case match
syntax match alphacodeNumber /\v<[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?>/
syntax match alphacodeLabel /\<:\k\+/
syntax match alphacodeComment /#.*/ contains=@Spell
syntax match alphacodeSpecialChar /\\[ntrabv\\"']/ contained
syntax region alphacodeString start=/\z(["']\)/ skip=/\\./ end=/\z1/ contains=alphacodeSpecialChar
syntax sync fromstart

highlight default link alphacodeKeyword Keyword
highlight default link alphacodeConditional Conditional
highlight default link alphacodeNumber Number
highlight default link alphacodeLabel Label
highlight default link alphacodeComment Comment
highlight default link alphacodeSpecialChar SpecialChar
highlight default link alphacodeString String

let b:current_syntax = "alphacode"
