-- Going to hits, and listing them in the quickfix window.
local messages = require("tagseek.messages")

local M = {}

--- The bytes of UTF-8 that so many units of UTF-16 cover.
---@param text string
---@param units integer
---@return integer
function M.bytes(text, units)
  for at, character in text:gmatch("()([^\128-\191][\128-\191]*)") do
    if units <= 0 then
      return at - 1
    end
    units = units - (#character == 4 and 2 or 1)
  end
  return #text
end

--- A file's first lines, as a buffer has or would have them.
---@param path string
---@param count integer
---@return string[]
function M.lines(path, count)
  if vim.fn.bufloaded(path) == 1 then
    return vim.api.nvim_buf_get_lines(vim.fn.bufadd(path), 0, count, false)
  end
  local done, lines = pcall(vim.fn.readfile, path, "", count)
  return done and lines or {}
end

---@param hit tagseek.Hit
---@param command? string that opens a window for it
function M.go_to(hit, command)
  vim.cmd("normal! m'")
  vim.cmd(command or "")
  local buffer = vim.fn.bufadd(hit.path)
  vim.cmd("hide buffer " .. buffer)
  vim.bo[buffer].buflisted = true
  local line = math.min(hit.line, vim.api.nvim_buf_line_count(buffer))
  vim.api.nvim_win_set_cursor(0, { line, M.bytes(vim.fn.getline(line), hit.first) })
  vim.cmd("normal! zvzz")
end

---@param title string
---@param hits tagseek.Hit[]
function M.to_quickfix(title, hits)
  local items = vim.tbl_map(function(hit)
    local line = hit.is_line and hit.text or M.lines(hit.path, hit.line)[hit.line] or ""
    local text = (hit.detail ~= "" and "[" .. hit.detail .. "] " or "") .. vim.trim(hit.text)
    return { filename = hit.path, lnum = hit.line, col = M.bytes(line, hit.first) + 1, text = messages.plain(text) }
  end, hits)
  vim.fn.setqflist({}, " ", { title = title, items = items })
  vim.cmd("botright cwindow")
end

return M
