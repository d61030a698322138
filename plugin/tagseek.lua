-- Lets a plugin manager take this whole repository for the Neovim plugin, which is in editors/neovim.
local plugin = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h") .. "/editors/neovim"
vim.opt.runtimepath:append(plugin)
dofile(plugin .. "/plugin/tagseek.lua")
