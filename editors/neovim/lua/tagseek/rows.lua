-- Lays hits out as the rows of the picker's list: text, detail and place, in a given width.
local messages = require("tagseek.messages")
local places = require("tagseek.places")

local M = {}

local GAP, ELLIPSIS = "  ", "…"
local width_of = vim.fn.strdisplaywidth

---@class tagseek.Row
---@field text string
---@field spans { [1]: integer, [2]: integer, [3]: string }[] byte ranges, each with its highlight group

--- The longest start of a text that fits a width.
---@param text string
---@param width integer
---@return string
local function head(text, width)
  return width > 0 and vim.fn.matchstr(text, ([[^.*\%%<%dv]]):format(width + 2)) or ""
end

--- The longest end of a text that fits a width.
---@param text string
---@param width integer
---@return string
local function tail(text, width)
  return vim.fn.matchstr(text, ([[\%%>%dv.*]]):format(math.max(width_of(text) - width, 0)))
end

--- Cuts or pads a text to a width.
---@param text string
---@param width integer
---@return string fitted
---@return integer kept the bytes of the text that are shown
local function fit(text, width)
  local kept = width_of(text) > width and head(text, width - 1) or text
  local shown = kept .. (kept ~= text and width > 0 and ELLIPSIS or "")
  return shown .. (" "):rep(width - width_of(shown)), #kept
end

--- Cuts a path from its start, so that the file's name goes last.
---@param path string
---@param width integer
---@return string
function M.shorten(path, width)
  if width_of(path) <= width then
    return path
  end
  local kept = tail(path, width - 1)
  return ELLIPSIS .. (kept:match("/.*") or kept)
end

---@param hit tagseek.Hit
---@return string
function M.place(hit)
  return ("%s:%d"):format(messages.plain(vim.fn.fnamemodify(hit.path, ":~:.")), hit.line)
end

--- The first cell of a row. A line whose first match would be out of sight loses its start.
---@param hit tagseek.Hit
---@param width integer
---@return tagseek.Row
local function text_cell(hit, width)
  local text, highlights = messages.plain(hit.text):gsub("%s+$", ""), places.byte_highlights(hit)
  local skipped, lead = #text:match("^%s*"), " "
  local first = highlights[1]
  if first and width_of(text:sub(skipped + 1)) > width and width_of(text:sub(skipped + 1, first[2])) >= width then
    local before = text:sub(skipped + 1, first[1])
    local context = tail(before, math.max(math.floor(width / 4), width - 1 - width_of(text:sub(first[1] + 1))))
    if context ~= before then
      skipped, lead = first[1] - #context, " " .. ELLIPSIS
    end
  end
  local cell, kept = fit(lead .. text:sub(skipped + 1), width + 1)
  local spans = { hit.name and { 0, kept, "TagseekName" } or nil }
  for _, highlight in ipairs(highlights) do
    local from, to = math.max(highlight[1] - skipped, 0) + #lead, math.min(highlight[2] - skipped + #lead, kept)
    spans[#spans + 1] = from < to and { from, to, "TagseekMatch" } or nil
  end
  return { text = cell, spans = spans }
end

--- The widths of the text and detail columns. Places get the rest of the room: a third of it, if they need that.
---@param hits tagseek.Hit[]
---@param room integer
---@return integer text
---@return integer detail
local function column_widths(hits, room)
  local text, detail, place = 0, 0, 0
  for _, hit in ipairs(hits) do
    text = math.max(text, width_of(messages.plain(vim.trim(hit.text))))
    detail = math.max(detail, width_of(hit.detail))
    place = math.max(place, width_of(M.place(hit)))
  end
  local shared = room - math.min(place, math.floor(room / 3))
  text = math.min(text, math.max(shared - detail, math.floor(shared * 3 / 4)))
  return text, math.min(detail, shared - text)
end

---@param hits tagseek.Hit[]
---@param width integer
---@return tagseek.Row[]
function M.lay_out(hits, width)
  local room = width - 1 - 2 * #GAP
  local text_column, detail_column = column_widths(hits, room)
  return vim.tbl_map(function(hit)
    -- A long file name takes room from its own row's detail, and then from its text.
    local place = M.place(hit)
    local needed = math.min(width_of(place), width_of(ELLIPSIS .. "/" .. place:match("[^/]*$")))
    local left = math.max(room - needed, math.floor(room / 3))
    local text_width = math.min(text_column, left)
    local detail_width = math.min(detail_column, left - text_width)
    local row = text_cell(hit, text_width)
    for _, cell in ipairs({ { fit(messages.plain(hit.detail), detail_width), "TagseekKind" },
      { M.shorten(place, room - text_width - detail_width), "TagseekPath" } }) do
      row.text = row.text .. GAP .. cell[1]
      table.insert(row.spans, { #row.text - #cell[1], #row.text, cell[2] })
    end
    return row
  end, hits)
end

return M
