-- Run by headless Neovim in a workspace. Finds $TAGSEEK_WANTED from $TAGSEEK_QUERY through the editor's
-- own workspace symbol command, and then a function that another process writes. Prints what it landed on.

local PATIENCE = 30 * 60 * 1000

--- Asks until the quickfix list starts with `wanted`, jumps there, and prints the place.
---@param query string
---@param wanted string
local function find(query, wanted)
  local function listed()
    local first = vim.fn.getqflist()[1]
    return first ~= nil and vim.endswith(first.text, " " .. wanted)
  end
  local deadline = os.time() + PATIENCE / 1000
  repeat
    assert(os.time() < deadline, wanted .. " was not found")
    -- The results open a window of their own, and only the file's buffer has the client.
    vim.cmd("cclose")
    vim.lsp.buf.workspace_symbol(query)
  until vim.wait(200, listed)
  vim.cmd("cfirst")
  io.stdout:write(("%s:%d:%s\n"):format(vim.fn.expand("%:."), vim.fn.line("."), vim.fn.expand("<cword>")))
end

local function main()
  local config = {
    name = "tagseek",
    cmd = { vim.env.TAGSEEK, "--stdio", "--index-dir", vim.env.TAGSEEK_INDEX },
    root_dir = vim.fn.getcwd(),
    -- Older versions take a symbol's column for bytes, whatever was agreed.
    offset_encoding = "utf-8",
    capabilities = vim.tbl_deep_extend("force", vim.lsp.protocol.make_client_capabilities(), {
      general = { positionEncodings = { "utf-8" } },
    }),
  }
  local id = vim.lsp.start and vim.lsp.start(config) or vim.lsp.start_client(config)
  local function attach()
    if vim.bo.buftype == "" then
      vim.lsp.buf_attach_client(0, id)
    end
  end
  vim.api.nvim_create_autocmd("BufEnter", { callback = attach })
  attach()
  assert(vim.wait(PATIENCE, function()
    return (vim.lsp.get_client_by_id(id) or {}).initialized
  end))

  find(vim.env.TAGSEEK_QUERY, vim.env.TAGSEEK_WANTED)
  vim.fn.system({ "tee", "written_outside.c" }, "/* é🚀 */ int written_by_another_process(void) { return 0; }\n")
  find("wribyano", "written_by_another_process")
end

local succeeded, problem = pcall(main)
os.remove("written_outside.c")
if not succeeded then
  io.stderr:write(tostring(problem), "\n")
end
vim.cmd(succeeded and "qall!" or "cquit!")
