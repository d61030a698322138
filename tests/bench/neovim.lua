-- Run by headless Neovim, with the plugin, in a workspace. Finds $TAGSEEK_WANTED from $TAGSEEK_QUERY, and then a
-- function that another process writes. Prints what it landed on.

--- Asks until the quickfix list starts with `wanted`, jumps there, and prints the place.
---@param query string
---@param wanted string
local function find(query, wanted)
  local deadline = os.time() + 600
  repeat
    assert(os.time() < deadline, wanted .. " was not found")
    vim.cmd("Tagseek! symbols " .. query)
  until vim.wait(200, function()
    return vim.endswith((vim.fn.getqflist()[1] or { text = "" }).text, " " .. wanted)
  end)
  vim.cmd("cfirst")
  io.stdout:write(("%s:%d:%s\n"):format(vim.fn.expand("%:."), vim.fn.line("."), vim.fn.expand("<cword>")))
end

local succeeded, problem = pcall(function()
  find(vim.env.TAGSEEK_QUERY, vim.env.TAGSEEK_WANTED)
  vim.fn.system({ "tee", "written_outside.c" }, "int written_by_another_process(void) { return 0; }\n")
  find("wribyano", "written_by_another_process")
end)
os.remove("written_outside.c")
io.stderr:write(succeeded and "" or tostring(problem))
vim.cmd(succeeded and "qall!" or "cquit!")
