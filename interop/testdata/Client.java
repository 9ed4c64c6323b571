// Usage: Client.java modulo|ketama set|get HOST:PORT:WEIGHT,... < KEYS
// Prints how many keys were stored, or were found with themselves as values.
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import net.spy.memcached.DefaultConnectionFactory;
import net.spy.memcached.KetamaConnectionFactory;
import net.spy.memcached.MemcachedClient;

public class Client {
    public static void main(String[] args) throws Exception {
        var servers = new ArrayList<InetSocketAddress>();
        for (String server : args[2].split(",")) {
            String[] parts = server.split(":");
            servers.add(new InetSocketAddress(parts[0], Integer.parseInt(parts[1])));
        }
        var factory = args[0].equals("ketama") ? new KetamaConnectionFactory() : new DefaultConnectionFactory();
        var client = new MemcachedClient(factory, servers);
        try {
            // Until a server is connected, its keys would fail over.
            for (int i = 0; i < 1000 && client.getAvailableServers().size() < servers.size(); i++) {
                Thread.sleep(10);
            }
            int done = 0;
            for (String key : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\n")) {
                if (args[1].equals("set") ? client.set(key, 0, key).get() : key.equals(client.get(key))) {
                    done++;
                }
            }
            System.out.println(done);
        } finally {
            client.shutdown();
        }
    }
}
