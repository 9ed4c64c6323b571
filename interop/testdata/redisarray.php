<?php
// Usage: redisarray.php OPTIONS set|get HOST:PORT:WEIGHT,... < KEYS
// OPTIONS is JSON, and the weights must be 1.
// Prints how many keys were stored, or were found with themselves as values.
[, $options, $verb, $servers] = $argv;

$client = new RedisArray(preg_replace('/:1$/', '', explode(',', $servers)), json_decode($options, true));

$done = 0;
foreach (explode("\n", stream_get_contents(STDIN)) as $key) {
    $done += (int) ($verb === 'set' ? $client->set($key, $key) : $client->get($key) === $key);
}
echo $done, "\n";
