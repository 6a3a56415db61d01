autocmd BufRead,BufNewFile *.live,*.pyv set filetype=rankcert
