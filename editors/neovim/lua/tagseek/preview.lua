-- Shows a hit in its file, in the picker's lowest pane.
local places = require("tagseek.places")
local rows = require("tagseek.rows")

local M = {}

--- Highlights as the file would be, without running what its file type brings with it.
---@param pane tagseek.Pane
---@param path string
local function set_syntax(pane, path)
  vim.api.nvim_buf_call(pane.buffer, function()
    local ignored = vim.o.eventignore
    vim.o.eventignore = "FileType"
    vim.bo.filetype = ""
    pcall(vim.api.nvim_exec_autocmds, "BufRead", { group = "filetypedetect", pattern = path, modeline = false })
    vim.o.eventignore = ignored
    if vim.bo.syntax ~= vim.bo.filetype then
      vim.bo.syntax = vim.bo.filetype
    end
  end)
end

--- The pane holds the file from its first line, so that line numbers are right and the syntax rules can see where a
--- string or a comment began.
---@param pane tagseek.Pane
---@param hit? tagseek.Hit
function M.show(pane, hit)
  local lines = hit and places.lines(hit.path, hit.line + pane.box.height) or {}
  pane:fill(vim.tbl_map(function(line)
    return (line:gsub("\n", " "))
  end, lines))
  pane:set_title(hit and rows.shorten(rows.place(hit), pane.box.width - 2) or "", "TagseekTitle")
  pane:set(#lines > 0 and "number" or "nonumber")
  if not hit or #lines == 0 then
    return
  end
  set_syntax(pane, hit.path)
  local number = math.min(hit.line, #lines)
  local first, last = places.bytes(lines[number], hit.first), places.bytes(lines[number], hit.last)
  pane:mark(number, first, { end_col = math.max(first, last), hl_group = "TagseekMatch",
    number_hl_group = "CursorLineNr" })
  vim.api.nvim_win_call(pane.window, function()
    local top = math.max(number - math.floor(pane.box.height / 3), 1)
    vim.fn.winrestview({ lnum = number, col = first, topline = top, leftcol = 0 })
  end)
end

return M
