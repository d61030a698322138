-- What the server says by itself: progress, warnings, and news of saved searches.
local M = {}

local MAX_LINES = 1000

---@type string[]
M.log = {}
---@type table<integer, string> by client
local indexing = {}

--- Control characters become spaces.
---@param text string
---@return string
function M.plain(text)
  return (text:gsub("%c", " "))
end

---@param text string
function M.note(text)
  table.insert(M.log, os.date("%H:%M:%S ") .. M.plain(text))
  if #M.log > MAX_LINES then
    table.remove(M.log, 1)
  end
end

---@param text string
---@param level? integer
function M.tell(text, level)
  M.note(text)
  vim.notify("tagseek: " .. M.plain(text):gsub("^tagseek: ", ""), level or vim.log.levels.INFO)
end

---@return string
function M.progress()
  return select(2, next(indexing)) or ""
end

---@param id integer
---@param text? string nil once it is over
function M.set_progress(id, text)
  indexing[id] = text
  vim.api.nvim_exec_autocmds("User", { pattern = "TagseekProgress", modeline = false })
  vim.cmd("redrawstatus")
end

---@type table<string, function>
M.handlers = {
  ["$/progress"] = function(failure, params, context, ...)
    local value = params.value
    local text = ("indexing %d%%"):format(value.percentage or 0)
    M.set_progress(context.client_id, value.kind ~= "end" and text or nil)
    return vim.lsp.handlers["$/progress"](failure, params, context, ...)
  end,
  ["window/showMessage"] = function(_, params)
    M.tell(params.message, params.type == 1 and vim.log.levels.ERROR or vim.log.levels.WARN)
  end,
  ["window/logMessage"] = function(_, params)
    M.note(params.message)
  end,
  ["tagseek/savedMatch"] = function(_, params)
    local files = params.count == 1 and "1 more file matches" or params.count .. " more files match"
    M.tell(("%s %s (:Tagseek saved %s)"):format(files, params.name, params.name))
  end,
}

return M
