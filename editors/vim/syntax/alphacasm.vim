" What rab, ral and riebel share. Each of them loads this.
syntax case ignore
syntax keyword alphacasmDefine const
syntax match alphacasmNumber /\v<(0x\x+|\d+)>/
syntax match alphacasmLabel /\v(^\s*|:\s*)@<=[^[:space:]#:'"=]+:/
syntax match alphacasmCharacter /\v'(\\.|[^\\])'/
syntax match alphacasmString /\v"(\\.|[^\\"])*"/
syntax match alphacasmComment /#.*/ contains=@Spell

" With the colon in a word, a label such as `end:` is no keyword.
syntax iskeyword @,48-57,_,:,192-255

highlight default link alphacasmDefine Define
highlight default link alphacasmNumber Number
highlight default link alphacasmLabel Label
highlight default link alphacasmCharacter Character
highlight default link alphacasmString String
highlight default link alphacasmComment Comment
