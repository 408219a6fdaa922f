" Alphaton
if exists("b:current_syntax")
  finish
endif

syntax case match
syntax match alphatonComment /\S/
syntax match alphatonOperator /[ASEMDsl]/
syntax match alphatonType /[LRZX]/
syntax match alphatonFunction /[PpeIirmcd]/
syntax match alphatonConditional /[OC]/
syntax match alphatonLabel /[ML]CL:/

highlight default link alphatonComment Comment
highlight default link alphatonOperator Operator
highlight default link alphatonType Type
highlight default link alphatonFunction Function
highlight default link alphatonConditional Conditional
highlight default link alphatonLabel Label

let b:current_syntax = "alphaton"
