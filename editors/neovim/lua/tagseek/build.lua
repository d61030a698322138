-- Builds the server in the checkout that the plugin was installed from.
local compat = require("tagseek.compat")
local config = require("tagseek.config")
local messages = require("tagseek.messages")

local M = {}

local is_building = false

--- Builds in a terminal, where sudo can ask for a password. The terminal stays open if the build fails.
---@param on_built fun()
function M.start(on_built)
  local checkout = config.checkout()
  if not checkout then
    return messages.tell("the plugin is not in a checkout of tagseek, so it has nothing to build", vim.log.levels.ERROR)
  elseif is_building then
    return messages.tell("the server is still being built")
  elseif vim.fn.executable("make") == 0 then
    return messages.tell("building the server needs make, which is not installed", vim.log.levels.ERROR)
  end
  vim.cmd("botright 12new")
  local terminal = vim.api.nvim_get_current_buf()
  is_building = compat.terminal({ "make", "setup" }, {
    cwd = checkout,
    on_exit = vim.schedule_wrap(function(_, status)
      is_building = false
      if status ~= 0 then
        return messages.tell(("`make setup` failed in %s"):format(checkout), vim.log.levels.ERROR)
      end
      if vim.api.nvim_buf_is_valid(terminal) then
        vim.api.nvim_buf_delete(terminal, { force = true })
      end
      messages.tell("the server is built")
      on_built()
    end),
  }) > 0
  -- A terminal follows its output while the cursor is on its last line.
  vim.cmd("normal! G")
end

--- Asks whether to build the missing server, or says what else to do if building would not help.
---@param on_built fun()
function M.offer(on_built)
  if config.get().program or not config.checkout() then
    return messages.tell(config.advice(), vim.log.levels.ERROR)
  elseif is_building then
    return M.start(on_built)
  end
  vim.ui.select({ "Build it, and install the packages that it needs", "Not now" },
    { prompt = "The tagseek server is not built yet." }, function(_, choice)
      if choice == 1 then
        M.start(on_built)
      end
    end)
end

return M
