-- The four types of query, with their answers in one shape.
local client = require("tagseek.client")

local M = {}

---@alias tagseek.Mode "find"|"symbols"|"search"|"grep"

---@class tagseek.Hit
---@field uri string
---@field path string
---@field line integer from 1
---@field first integer the match's columns, in UTF-16 from 0
---@field last integer
---@field text string a symbol's name, a file's name, or a line
---@field highlights integer[][] the matched letters, as UTF-16 columns of the text
---@field name? string set for a symbol
---@field is_line? boolean whether the text is the line from its start
---@field detail string its kind and container

---@class tagseek.Answer
---@field hits tagseek.Hit[]
---@field summary string how many hits there are, and what is left out

---@class tagseek.Query
---@field mode tagseek.Mode
---@field text string
---@field uri? string the document that the user is in
---@field all? boolean whether to ask for a list to keep, rather than for a picker's first screens

local PICKER_LIMIT, LIST_LIMIT = 50, 1000

---@type tagseek.Mode[]
M.modes = { "find", "symbols", "search", "grep" }

---@param uri string
---@param range table
---@param fields table the hit's text, highlights and detail
---@return tagseek.Hit
local function hit_at(uri, range, fields)
  return vim.tbl_extend("error", fields, { uri = uri, path = vim.uri_to_fname(uri), line = range.start.line + 1,
    first = range.start.character, last = range["end"].character })
end

---@param kind? string
---@param container? string
---@return string
local function describe(kind, container)
  return vim.trim((kind or "") .. ((container or "") ~= "" and " in " .. container or ""))
end

---@param count integer
---@param noun string
---@param limit? integer the count at which the list was cut
---@return string
local function counted(count, noun, limit)
  return ("%s%d %s%s"):format(count == limit and "the first " or "", count, noun, count == 1 and "" or "s")
end

---@param symbols table[]
---@return tagseek.Hit[]
function M.symbol_hits(symbols)
  return vim.tbl_map(function(symbol)
    local kind = symbol.kindName or vim.lsp.protocol.SymbolKind[symbol.kind]:lower()
    return hit_at(symbol.location.uri, symbol.location.range, { text = symbol.name, name = symbol.name,
      highlights = symbol.highlights or {}, detail = describe(kind, symbol.containerName) })
  end, symbols)
end

---@param symbols table[]
---@param params table
---@return tagseek.Answer
local function read_symbols(symbols, params)
  return { hits = M.symbol_hits(symbols), summary = counted(#symbols, "symbol", params.limit) }
end

--- An item's detail is "container · path" for a symbol, and "path · enclosing symbol" for a line. A row has a column
--- of its own for the path.
local container_patterns = { symbol = "^(.-) · ", text = ".* · (.*)" }

---@param found table
---@param params table
---@return tagseek.Answer
local function read_items(found, params)
  local hits = vim.tbl_map(function(item)
    local detail = item.type == "file" and "file"
      or describe(item.kindName, item.detail:match(container_patterns[item.type]))
    return hit_at(item.uri, item.range, { text = item.label, name = item.type == "symbol" and item.label or nil,
      highlights = item.highlights, detail = detail })
  end, found.items)
  local remark = found.indexComplete and "" or ", incomplete"
  return { hits = hits, summary = counted(#hits, "result", params.limit) .. remark }
end

--- One hit for each line, or one for a file that matched as a whole.
---@param file table
---@return tagseek.Hit[]
local function file_hits(file)
  local hits = {}
  for index, match in ipairs(file.matches) do
    local before, range, offset = file.matches[index - 1], match.range, match.textStart or 0
    if not before or before.text ~= match.text
      or not match.highlight and before.range.start.line ~= range.start.line then
      table.insert(hits, hit_at(file.uri, range, { text = match.text, highlights = {}, detail = match.kind or "",
        is_line = not match.highlight and offset == 0 }))
    end
    table.insert(hits[#hits].highlights,
      match.highlight or { range.start.character - offset, range["end"].character - offset })
  end
  local start = { line = 0, character = 0 }
  return #hits > 0 and hits or { hit_at(file.uri, { start = start, ["end"] = start },
    { text = vim.fn.fnamemodify(vim.uri_to_fname(file.uri), ":t"), highlights = {}, detail = "file" }) }
end

---@param page table
---@return tagseek.Answer
local function read_page(page)
  local hits, has_more_lines = {}, false
  for _, file in ipairs(page.results) do
    vim.list_extend(hits, file_hits(file))
    has_more_lines = has_more_lines or file.moreLines
  end
  local summary = ("%s%s in %s%s%s"):format(has_more_lines and "the best " or "", counted(#hits, "line"),
    #page.results < page.total and #page.results .. " of " or "", counted(page.total, "file"),
    page.complete and "" or ", incomplete")
  return { hits = hits, summary = page.suggestions[1] and "did you mean " .. page.suggestions[1] or summary }
end

--- Takes each " -g GLOB" off the end of a pattern.
---@param text string
---@return string pattern
---@return string[]? globs
local function split_globs(text)
  local pattern, glob = text:match("^(.+) %-g +(%S*) *$")
  if not pattern then
    return text, nil
  end
  local rest, globs = split_globs(pattern)
  return rest, glob ~= "" and vim.list_extend(globs or {}, { glob }) or globs
end

---@param query tagseek.Query
---@return table
local function params_of(query)
  local limit = query.all and LIST_LIMIT or PICKER_LIMIT
  if query.mode == "grep" then
    local pattern, globs = split_globs(query.text)
    return { pattern = pattern, globs = globs, smartCase = true, limit = limit }
  elseif query.mode == "search" then
    return { query = query.text, limit = limit, linesPerFile = query.all and 0 or nil }
  end
  -- The symbol picker's length is the server's setting symbolLimit.
  return { query = query.text, uri = query.uri, limit = (query.all or query.mode == "find") and limit or nil }
end

local readers = { find = read_items, symbols = read_symbols, search = read_page, grep = read_page }

--- A failure is an answer without hits, whose summary says why.
---@param server tagseek.Client
---@param query tagseek.Query
---@param done fun(answer: tagseek.Answer)
---@return fun() cancel
function M.run(server, query, done)
  local read, params = readers[query.mode], params_of(query)
  if read == read_page and vim.trim(query.text) == "" then
    done({ hits = {}, summary = "" })
    return function() end
  end
  return client.request(server, "tagseek/" .. query.mode, params, function(result, problem)
    done(result and read(result, params) or { hits = {}, summary = problem or "" })
  end)
end

return M
