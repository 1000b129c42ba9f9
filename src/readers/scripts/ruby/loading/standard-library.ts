const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Parts of Ruby that never lead to a program's options, and so are not read. */
export const STANDARD_FEATURES = words(`base64 benchmark bigdecimal cgi csv date delegate digest english English erb etc
  fcntl fileutils find forwardable io ipaddr json logger monitor net open3 open-uri openssl ostruct pathname pp psych
  rbconfig readline reline resolv rexml ripper securerandom set shellwords singleton socket stringio strscan syslog
  tempfile thread time timeout tmpdir uri yaml zlib`);

/** Constants of those parts, and of the core, that are not modelled. No file is searched for them. */
export const STANDARD_CONSTANTS =
  words(`ARGF ArgumentError Base64 BasicObject Benchmark CGI CSV Comparable Date DateTime
  Digest ENV EOFError ERB Encoding Enumerable Enumerator Errno Etc Exception FileTest FileUtils Find Forwardable GC IO IOError
  IndexError Interrupt JSON KeyError LoadError Logger Marshal Math Monitor Mutex NameError Net NoMethodError
  NotImplementedError ObjectSpace Open3 OpenSSL Psych Queue RUBY_VERSION Random Readline RuntimeError STDERR
  STDIN STDOUT SecureRandom Shellwords Signal SimpleDelegator Socket StandardError StringIO StringScanner SyntaxError
  SystemExit Tempfile Thread Time Timeout TypeError URI Warning YAML Zlib`);
