-- For wrk: asks in turn for each line of a file, which holds a path and perhaps a tab and an ETag.
local requests, position = {}, 0

function init(arguments)
  for line in io.lines(arguments[1]) do
    local path, etag = line:match("([^\t]+)\t?(.*)")
    local headers = { Host = wrk.headers.Host, ["If-None-Match"] = etag ~= "" and etag or nil }
    requests[#requests + 1] = wrk.format("GET", path, headers)
  end
end

function request()
  position = position % #requests + 1
  return requests[position]
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    '{"requests": %d, "rate": %f, "median": %f, "p99": %f, "errors": %d}\n',
    summary.requests,
    summary.requests / summary.duration * 1e6,
    latency:percentile(50) / 1e3,
    latency:percentile(99) / 1e3,
    errors.connect + errors.read + errors.write + errors.status + errors.timeout
  ))
end
