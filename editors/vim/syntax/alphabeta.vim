" AlphaBeta
if exists("b:current_syntax")
  finish
endif

syntax case match
syntax match alphabetaComment /[^A-Za-z0-9+\/[:space:]]\+/
syntax match alphabetaNumber /[a-lx-z]\+/
syntax match alphabetaOperator /[m-w0-9+\/]/
syntax match alphabetaIdentifier /[A-I]/
syntax match alphabetaFunction /[J-M]/
syntax match alphabetaConditional /[N-R]/
syntax match alphabetaType /[S-Z]\+/

highlight default link alphabetaComment Comment
highlight default link alphabetaNumber Number
highlight default link alphabetaOperator Operator
highlight default link alphabetaIdentifier Identifier
highlight default link alphabetaFunction Function
highlight default link alphabetaConditional Conditional
highlight default link alphabetaType Type

let b:current_syntax = "alphabeta"
