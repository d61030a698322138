-- The picker's three panes: the prompt, the list and the preview.
local Pane = require("tagseek.pane")
local messages = require("tagseek.messages")
local preview = require("tagseek.preview")
local rows = require("tagseek.rows")

local links = { TagseekMatch = "Search", TagseekName = "Identifier", TagseekKind = "Type", TagseekPath = "Comment",
  TagseekSummary = "Comment", TagseekMode = "Title", TagseekTitle = "Title" }

---@type table<tagseek.Mode, string>
local hints = {
  find = "a file, a symbol, some words, or a pasted line",
  symbols = "a name, an abbreviation, or its words in any order",
  search = 'words, "a phrase", function:name, lang:c, -path:test/',
  grep = "a regular expression, then perhaps -g *.c -g !test/",
}

---@class tagseek.View
---@field prompt tagseek.Pane
---@field list tagseek.Pane
---@field preview tagseek.Pane
local View = {}
View.__index = View

---@return table<"prompt"|"list"|"preview", tagseek.Box>
local function layout()
  local width = math.max(math.min(vim.o.columns - 2, 140), 10)
  local room = math.max(vim.o.lines - vim.o.cmdheight - 8, 2)
  local listed = math.min(math.ceil(room / 2), 15)
  local function box(row, height)
    return { row = row, col = math.max(math.floor((vim.o.columns - width) / 2) - 1, 0), width = width, height = height }
  end
  return { prompt = box(0, 1), list = box(3, listed), preview = box(listed + 5, room - listed) }
end

---@return tagseek.View
function View.open()
  for group, link in pairs(links) do
    vim.cmd(("highlight default link %s %s"):format(group, link))
  end
  local view, boxes = {}, layout()
  for _, name in ipairs({ "list", "preview", "prompt" }) do
    view[name] = Pane.open(name, boxes[name], name == "prompt")
  end
  view.prompt:set("textwidth=0 wrapmargin=0 filetype=tagseek")
  return setmetatable(view, View)
end

function View:close()
  for _, pane in ipairs({ self.prompt, self.list, self.preview }) do
    pane:close()
  end
end

--- Fits the panes to the screen. Their contents have to be shown again.
function View:resize()
  for name, box in pairs(layout()) do
    self[name]:move(box)
  end
end

---@param query tagseek.Query
---@param summary string
function View:show_titles(query, summary)
  self.prompt:set_title("tagseek " .. query.mode, "TagseekMode")
  self.list:set_title(messages.plain(summary), "TagseekSummary")
  self.prompt:clear_marks()
  if query.text == "" then
    self.prompt:mark(1, 0, { virt_text = { { hints[query.mode], "TagseekSummary" } }, virt_text_pos = "overlay" })
  end
end

---@param hits tagseek.Hit[]
function View:show_hits(hits)
  local laid_out = rows.lay_out(hits, self.list.box.width)
  self.list:fill(vim.tbl_map(function(row)
    return row.text
  end, laid_out))
  for line, row in ipairs(laid_out) do
    for _, span in ipairs(row.spans) do
      self.list:mark(line, span[1], { end_col = span[2], hl_group = span[3],
        priority = span[3] == "TagseekMatch" and 200 or 100 })
    end
  end
end

---@param row integer
---@param hit? tagseek.Hit
function View:select(row, hit)
  self.list:set(hit and "cursorline" or "nocursorline")
  vim.api.nvim_win_set_cursor(self.list.window, { hit and row or 1, 0 })
  preview.show(self.preview, hit)
end

return View
