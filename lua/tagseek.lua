-- Lets init.lua require the plugin, which is in editors/neovim, before plugin/tagseek.lua has run.
local plugin = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h") .. "/editors/neovim"
vim.opt.runtimepath:append(plugin)
return dofile(plugin .. "/lua/tagseek/init.lua")
