if vim.g.loaded_tagseek then
  return
end
vim.g.loaded_tagseek = true

vim.api.nvim_create_user_command("Tagseek", function(command)
  require("tagseek.commands").run(command)
end, {
  nargs = "*",
  bang = true,
  range = true,
  desc = "Find a file, a symbol or a line in the project",
  complete = function(_, line, position)
    return require("tagseek.commands").complete(line:sub(1, position))
  end,
})

local function attach(buffer)
  -- Later, so that setup() has run, and other servers have had their turn.
  vim.schedule(function()
    if require("tagseek.config").get().autostart then
      require("tagseek.client").attach(buffer)
    end
  end)
end

vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile", "BufWritePost", "VimEnter" }, {
  group = vim.api.nvim_create_augroup("tagseek", {}),
  callback = function(event)
    attach(event.buf)
  end,
})
if vim.v.vim_did_enter == 1 then
  attach(vim.api.nvim_get_current_buf())
end
