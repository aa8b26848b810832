ENV["RAILS_ENV"] ||= "test"
require_relative "../config/environment"
require "rails/test_help"

class NoteTest < ActiveSupport::TestCase
  self.use_transactional_tests = false

  test "replaces every note" do
    Note.delete_all
    Note.create!(body: "from-test")
    assert_equal 1, Note.count
  end
end
