package notes;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

@SpringBootApplication
public class Web {
    public static void main(String[] arguments) {
        SpringApplication.run(Web.class, arguments);
    }

    @Bean
    RouterFunction<ServerResponse> routes(Store store) {
        return RouterFunctions.route()
                .GET("/notes", request -> ServerResponse.ok().body(String.join(",", store.bodies())))
                .GET("/add/{body}", request -> ServerResponse.ok().body(store.add(request.pathVariable("body"))))
                .build();
    }
}
