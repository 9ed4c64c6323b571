  servers:
   - 10.0.0.1:11211:1
   - Cache-é.example:11212:600 # big
   - "[2001:db8::1]:11211:2"
   - /run/mc.sock:1
   - 10.0.0.5:11211:3 shard#5
