-- Lets init.lua call vim.lsp.enable("tagseek") before plugin/tagseek.lua has run.
require("tagseek")
return dofile(vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h") .. "/editors/neovim/lsp/tagseek.lua")
