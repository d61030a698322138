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

--- A hit's highlights, as byte ranges of its text.
---@param hit tagseek.Hit
---@return integer[][]
function M.byte_highlights(hit)
  return vim.tbl_map(function(range)
    return { M.bytes(hit.text, range[1]), M.bytes(hit.text, range[2]) }
  end, hit.highlights)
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

--- The column of each hit, in bytes from 0. A file is read at most once.
---@param hits tagseek.Hit[]
---@return integer[]
function M.byte_columns(hits)
  local needed, files = {}, {}
  for _, hit in ipairs(hits) do
    needed[hit.path] = math.max(needed[hit.path] or 0, hit.line)
  end
  return vim.tbl_map(function(hit)
    if hit.is_line or hit.first == 0 then
      return M.bytes(hit.text, hit.first)
    end
    files[hit.path] = files[hit.path] or M.lines(hit.path, needed[hit.path])
    return M.bytes(files[hit.path][hit.line] or "", hit.first)
  end, hits)
end

---@param title string
---@param hits tagseek.Hit[]
function M.to_quickfix(title, hits)
  local items, columns = {}, M.byte_columns(hits)
  for index, hit in ipairs(hits) do
    local text = (hit.detail ~= "" and "[" .. hit.detail .. "] " or "") .. vim.trim(hit.text)
    items[index] = { filename = hit.path, lnum = hit.line, col = columns[index] + 1, text = messages.plain(text) }
  end
  vim.fn.setqflist({}, " ", { title = title, items = items })
  vim.cmd("botright cwindow")
end

return M
