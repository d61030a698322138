-- The picker's three windows: the prompt, the list and the preview.
local messages = require("tagseek.messages")
local places = require("tagseek.places")

local namespace = vim.api.nvim_create_namespace("tagseek")
local links = { TagseekMatch = "Search", TagseekName = "Identifier", TagseekKind = "Type", TagseekPath = "Comment",
  TagseekSummary = "Comment", TagseekMode = "Title" }

---@class tagseek.Pane
---@field buffer integer
---@field window integer

---@class tagseek.View
---@field prompt tagseek.Pane
---@field list tagseek.Pane
---@field preview tagseek.Pane
local View = {}
View.__index = View

---@param row integer
---@param height integer
---@param enter boolean
---@return tagseek.Pane
local function open_pane(row, height, enter)
  local width = math.max(math.min(vim.o.columns - 4, 140), 10)
  local buffer = vim.api.nvim_create_buf(false, true)
  local window = vim.api.nvim_open_win(buffer, enter, { relative = "editor", row = row, height = height,
    col = math.floor((vim.o.columns - width) / 2) - 1, width = width, style = "minimal", border = "rounded",
    focusable = enter })
  vim.bo[buffer].bufhidden = "wipe"
  vim.api.nvim_win_call(window, function()
    vim.cmd("setlocal nowrap scrolloff=0 winhighlight=NormalFloat:Normal,FloatBorder:Comment,CursorLine:Visual")
  end)
  return { buffer = buffer, window = window }
end

---@return tagseek.View
function View.open()
  for group, link in pairs(links) do
    vim.cmd(("highlight default link %s %s"):format(group, link))
  end
  local room = math.max(vim.o.lines - vim.o.cmdheight - 8, 2)
  local listed = math.min(math.ceil(room / 2), 15)
  local view = { list = open_pane(3, listed, false), preview = open_pane(listed + 5, room - listed, false) }
  view.prompt = open_pane(0, 1, true)
  vim.bo[view.prompt.buffer].filetype = "tagseek"
  return setmetatable(view, View)
end

function View:close()
  for _, pane in ipairs({ self.prompt, self.list, self.preview }) do
    pcall(vim.api.nvim_win_close, pane.window, true)
  end
end

---@param pane tagseek.Pane
---@param lines string[]
local function fill(pane, lines)
  vim.api.nvim_buf_clear_namespace(pane.buffer, namespace, 0, -1)
  vim.api.nvim_buf_set_lines(pane.buffer, 0, -1, false, lines)
end

---@param pane tagseek.Pane
---@param row integer from 1
---@param first integer
---@param last integer
---@param group string
local function paint(pane, row, first, last, group)
  -- A match can lie beyond what is shown of its line.
  pcall(vim.api.nvim_buf_set_extmark, pane.buffer, namespace, row - 1, first, { end_col = last, hl_group = group })
end

---@param mode string
---@param summary string
function View:show_summary(mode, summary)
  local parts = { { messages.plain(summary) .. "  ", "TagseekSummary" }, { "[" .. mode .. "] ", "TagseekMode" } }
  vim.api.nvim_buf_set_extmark(self.prompt.buffer, namespace, 0, 0,
    { id = 1, virt_text = parts, virt_text_pos = "right_align" })
end

--- Cuts or pads a text to a width.
---@param text string
---@param width integer
---@return string
local function fit(text, width)
  if vim.fn.strdisplaywidth(text) > width then
    text = vim.fn.matchstr(text, ([[^.*\%%<%dv]]):format(width + 1)) .. "…"
  end
  return text .. (" "):rep(width - vim.fn.strdisplaywidth(text))
end

---@param hits tagseek.Hit[]
function View:show_hits(hits)
  local width = vim.api.nvim_win_get_width(self.list.window)
  local text_width, detail_width = 0, 0
  for _, hit in ipairs(hits) do
    text_width = math.min(math.max(text_width, vim.fn.strdisplaywidth(vim.trim(hit.text))), math.floor(width / 2))
    detail_width = math.min(math.max(detail_width, vim.fn.strdisplaywidth(hit.detail)), math.floor(width / 4))
  end
  local lines, strokes = {}, {}
  for row, hit in ipairs(hits) do
    local indent = #hit.text:match("^%s*")
    local text = " " .. fit(messages.plain(vim.trim(hit.text)), text_width) .. "  "
    local described = text .. fit(messages.plain(hit.detail), detail_width) .. "  "
    lines[row] = ("%s%s:%d"):format(described, messages.plain(vim.fn.fnamemodify(hit.path, ":~:.")), hit.line)
    local function column(units)
      return math.min(places.bytes(hit.text, units) - indent + 1, #text - 2)
    end
    vim.list_extend(strokes, {
      hit.shown and { row, column(hit.shown[1]), column(hit.shown[2]), "TagseekMatch" }
        or { row, 0, #text, "TagseekName" },
      { row, #text, #described, "TagseekKind" },
      { row, #described, #lines[row], "TagseekPath" },
    })
  end
  fill(self.list, lines)
  for _, stroke in ipairs(strokes) do
    paint(self.list, unpack(stroke))
  end
end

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
    vim.bo.syntax = vim.bo.filetype
  end)
end

---@param row integer
---@param hit? tagseek.Hit
function View:select(row, hit)
  vim.api.nvim_win_call(self.list.window, function()
    vim.cmd(hit and "setlocal cursorline" or "setlocal nocursorline")
  end)
  vim.api.nvim_win_set_cursor(self.list.window, { hit and row or 1, 0 })
  local height = vim.api.nvim_win_get_height(self.preview.window)
  local top = hit and math.max(hit.line - math.floor(height / 3), 1) or 1
  local lines = hit and vim.list_slice(places.lines(hit.path, top + height), top) or {}
  fill(self.preview, vim.tbl_map(function(line)
    return (line:sub(1, 1000):gsub("\n", " "))
  end, lines))
  local line = hit and lines[hit.line - top + 1]
  if line then
    set_syntax(self.preview, hit.path)
    paint(self.preview, hit.line - top + 1, places.bytes(line, hit.first), places.bytes(line, hit.last), "TagseekMatch")
  end
end

return View
