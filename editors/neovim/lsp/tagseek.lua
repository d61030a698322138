-- For vim.lsp.enable("tagseek"), from Neovim 0.11 on.
local client = require("tagseek.client")
return vim.tbl_extend("force", client.describe(nil), { root_markers = { client.root_markers } })
