" Vim has other uses for some of these extensions, so the type is set over its own choice.
autocmd BufNewFile,BufRead *.abc,*.ab,*.alphabeta setlocal filetype=alphabeta
autocmd BufNewFile,BufRead *.al,*.alphalang setlocal filetype=alphalang
autocmd BufNewFile,BufRead *.alpton,*.alphaton setlocal filetype=alphaton
autocmd BufNewFile,BufRead *.ac,*.alphacode
      \ if expand('<afile>:t') !=# 'configure.ac' | setlocal filetype=alphacode | endif
autocmd BufNewFile,BufRead *.iebel setlocal filetype=iebel
autocmd BufNewFile,BufRead *.rab setlocal filetype=rab
autocmd BufNewFile,BufRead *.ral setlocal filetype=ral
autocmd BufNewFile,BufRead *.riebel setlocal filetype=riebel

autocmd FileType alphabeta,alphalang,alphaton,alphacode,iebel,rab,ral,riebel compiler alphac
autocmd FileType alphacode,iebel,rab,ral,riebel setlocal comments=:# commentstring=#\ %s
