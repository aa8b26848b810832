module.exports = {
  up: (queryInterface, { INTEGER, TEXT }) =>
    queryInterface.createTable("notes", { id: { type: INTEGER, autoIncrement: true, primaryKey: true }, body: TEXT }),
  down: (queryInterface) => queryInterface.dropTable("notes"),
};
