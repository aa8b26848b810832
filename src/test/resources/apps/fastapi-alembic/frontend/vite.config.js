import { defineConfig, loadEnv } from "vite";

export default defineConfig(({ mode }) => {
  const { API_URL } = loadEnv(mode, process.cwd(), "");
  return { server: { proxy: { "/notes": API_URL, "/add": API_URL } } };
});
