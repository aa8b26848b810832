export const up = (pgm) => {
  pgm.createTable("notes", { id: "id", body: "text" });
};
