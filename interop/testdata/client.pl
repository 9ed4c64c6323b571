# Usage: client.pl MODULE KETAMA_POINTS set|get HOST:PORT:WEIGHT,... < KEYS
# Prints how many keys were stored, or were found with themselves as values.
use strict;
use warnings;

my ($module, $points, $verb, $servers) = @ARGV;
require(($module =~ s{::}{/}gr) . '.pm');

my %options = (servers => [map { [/^(.*):(\d+)$/] } split /,/, $servers]);
if ($module eq 'Cache::Memcached::Fast') {
    %options = (%options, ketama_points => $points, connect_timeout => 10, io_timeout => 10);
} else {
    %options = (%options, connect_timeout => 10, select_timeout => 10);
}
my $client = $module->new(\%options);

my $done = 0;
while (my $key = <STDIN>) {
    chomp $key;
    $done++ if $verb eq 'set' ? $client->set($key, $key) : ($client->get($key) // '') eq $key;
}
print "$done\n";
